// The surface of loudspeaker.msh: a closed cabinet with a flat piston in its front, which faces +x. In millimetres.
// Mesh it with: gmsh -2 -format msh22 loudspeaker.geo
SetFactory("OpenCASCADE");
Box(1) = {-240, -100, -210, 240, 200, 320};
Disk(10) = {0, 0, 0, 65};
Rotate {{0, 1, 0}, {0, 0, 0}, Pi / 2} { Surface{10}; }
BooleanFragments{ Volume{1}; Delete; }{ Surface{10}; Delete; }
piston() = Surface In BoundingBox{-1, -66, -66, 1, 66, 66};
rest() = Surface{:};
rest() -= piston();
Physical Surface("piston") = piston();
Physical Surface("cabinet") = rest();
Mesh.MeshSizeMax = 70;
Mesh.MeshSizeFromCurvature = 20;
