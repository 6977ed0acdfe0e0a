Parse["a = 1 +;"];
