resona_module(post_formats USES resona_post PRIVATE resona_markup resona_msh)
