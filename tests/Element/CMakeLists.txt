resona_test(element resona_geometry)
