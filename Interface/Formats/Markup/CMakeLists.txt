resona_module(markup USES resona_base)
