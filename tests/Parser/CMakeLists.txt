resona_test(parser resona_parser)
