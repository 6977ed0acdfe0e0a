resona_module(tables USES resona_base PRIVATE nlohmann_json::nlohmann_json)
