Read[a];
