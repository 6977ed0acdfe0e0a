resona_module(problem USES resona_base)
