EndFor
