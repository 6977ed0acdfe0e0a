Error("no such material");
