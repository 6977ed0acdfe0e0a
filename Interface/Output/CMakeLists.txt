resona_module(output USES resona_post_formats)
