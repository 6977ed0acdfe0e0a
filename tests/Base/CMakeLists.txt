resona_test(base resona_base)
