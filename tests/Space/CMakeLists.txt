resona_test(space resona_space)
