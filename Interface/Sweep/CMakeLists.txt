resona_module(sweep NUMERICAL USES resona_job resona_report)
