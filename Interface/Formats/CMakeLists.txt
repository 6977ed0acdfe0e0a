resona_add_subfolders()
