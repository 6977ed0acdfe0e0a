resona_module(job USES resona_command_line resona_modes resona_meshfile resona_output resona_parser resona_results
              PRIVATE resona_viewfile)
