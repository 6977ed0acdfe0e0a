resona_test(output resona_output)
