s = “gold”;
