// The surface of hull.msh: a round bow, a cylinder, a tail cone and a sail. In metres.
// Mesh it with: gmsh -2 -format msh22 hull.geo
SetFactory("OpenCASCADE");
Sphere(1) = {3.4, 0, 0, 0.6};
Cylinder(2) = {-2, 0, 0, 5.4, 0, 0, 0.6};
Cone(3) = {-2, 0, 0, -2, 0, 0, 0.6, 0.15};
Box(4) = {0.8, -0.12, 0.3, 1.1, 0.24, 0.95};
BooleanUnion{ Volume{2}; Delete; }{ Volume{1, 3, 4}; Delete; }
Physical Surface("hull") = Surface{:};
Mesh.MeshSizeMax = 0.32;
