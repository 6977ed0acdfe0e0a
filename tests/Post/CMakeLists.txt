resona_test(post resona_post resona_parser)
