resona_test(mesh resona_mesh)
