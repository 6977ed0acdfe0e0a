width = 2 * hieght;
