// A plate with a hole. gmsh -2 plate.geo writes plate.msh.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Disk(2) = {0.62, 0.4, 0, 0.17};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
Physical Surface("plate") = {3};
Mesh.MeshSizeMax = 0.16;
Mesh.MinimumCirclePoints = 16;
