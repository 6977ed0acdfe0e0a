Function { f[] = {u}; }
