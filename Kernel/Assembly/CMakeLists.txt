resona_module(assembly NUMERICAL USES resona_field resona_algebra)
