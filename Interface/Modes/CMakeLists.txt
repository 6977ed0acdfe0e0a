resona_module(modes USES resona_resolution PRIVATE nlohmann_json::nlohmann_json)
