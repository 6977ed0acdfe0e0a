Function { a = X[] + 1; }
