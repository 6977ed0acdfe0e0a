resona_module(parser USES resona_expression)
