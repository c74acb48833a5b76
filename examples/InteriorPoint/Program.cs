// Affine scaling for the linear program: minimise cᵀx subject to Ax = b and x ≥ 0. Each step projects onto the
// null space of A·diag(x), whose columns drift many orders of magnitude apart as x nears a vertex.
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Plumb;

const int Constraints = 20, Variables = 2000, MaxSteps = 200;
const double StepShare = 0.66, Tolerance = 1e-11;

// A vertex is the optimum when c = Aᵀy + s, with s zero on the vertex's variables and positive on the rest.
// Choosing the last column so that A·1 = b makes the vector of ones a starting point.
Random random = new(1);
Matrix<double> a = Matrix<double>.Build.Random(Constraints, Variables, new Normal(random));
Vector<double> optimum = Vector<double>.Build.Dense(Variables, j => j < Constraints ? 1 + random.NextDouble() : 0);
Vector<double> slack = Vector<double>.Build.Dense(Variables, j => j < Constraints ? 0 : 0.1 + random.NextDouble());
Vector<double> b = a * optimum;
Vector<double> x = Vector<double>.Build.Dense(Variables, 1);
a.SetColumn(Variables - 1, a.Column(Variables - 1) + b - (a * x));
Vector<double> y = Vector<double>.Build.Random(Constraints, new Normal(random));
Vector<double> c = a.TransposeThisAndMultiply(y) + slack;

LinearMap map = a.AsLinearMap();
int steps = 0;
double gap = 1;
while (gap > Tolerance && steps < MaxSteps)
{
    Vector<double> direction = map.WithScale(x.ToArray()).Factor().Project(x.PointwiseMultiply(c), Subspace.Null);
    gap = direction.L1Norm();
    x = x.PointwiseMultiply(1 - (StepShare / direction.Maximum() * direction));
    steps++;
}

double error = (x - optimum).L2Norm() / optimum.L2Norm();
Console.WriteLine($"{Constraints} constraints, {Variables} variables, {steps} steps");
Console.WriteLine($"objective {c * x:F9}, known optimum {c * optimum:F9}; relative error in x {error:0.0e0}");
return error < 1e-9 ? 0 : 1;
