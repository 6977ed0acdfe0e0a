resona_test(output resona_output resona_markup)
