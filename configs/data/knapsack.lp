\ What to pack for a hike: the most useful load of at most 9 kg.
Maximize
 use: 9 tent + 6.5 stove + 7 water + 3 camera + 2 book + 5 jacket + 1.5 chair
Subject To
 kilograms: 4 tent + 2.5 stove + 3 water + 1.5 camera + book + 0.5 jacket + 2 chair <= 9
Binaries
 tent stove water camera book jacket chair
End
