// Basis pursuit by ADMM: minimise ‖x‖₁ subject to Ax = c. Each iteration projects onto {x : Ax = c},
// so one factorization serves over a thousand projections.
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Plumb;

const int Measurements = 200, Length = 4000, Spikes = 12, MaxProjections = 5000;
const double Threshold = 0.1, Tolerance = 1e-11;

Random random = new(1);
Matrix<double> a = Matrix<double>.Build.Random(Measurements, Length, new Normal(random));
Vector<double> signal = Vector<double>.Build.Dense(Length);
for (int spike = 0; spike < Spikes; spike++)
    signal[random.Next(Length)] = (1 + random.NextDouble()) * (random.Next(2) == 0 ? -1 : 1);
double[] c = (a * signal).ToArray();

Factorization factorization = a.Factor();

// x satisfies the equations, z is sparse, and u is the running sum of their disagreement.
double[] x = new double[Length], z = new double[Length], u = new double[Length];
int projections = 0;
double change = 1;
while (change > Tolerance && projections < MaxProjections)
{
    for (int j = 0; j < Length; j++)
        x[j] = z[j] - u[j];
    factorization.ProjectAffine<double>(x, c, x);
    projections++;

    change = 0;
    for (int j = 0; j < Length; j++)
    {
        double sum = x[j] + u[j];
        double shrunk = Math.CopySign(Math.Max(0, Math.Abs(sum) - Threshold), sum);
        change = Math.Max(change, Math.Abs(shrunk - z[j]));
        change = Math.Max(change, Math.Abs(x[j] - shrunk));
        z[j] = shrunk;
        u[j] = sum - shrunk;
    }
}

int found = z.Count(entry => entry != 0);
double error = (Vector<double>.Build.Dense(z) - signal).L2Norm() / signal.L2Norm();
Console.WriteLine($"{Spikes} spikes among {Length} entries, from {Measurements} measurements");
Console.WriteLine($"{projections} projections found {found} spikes, with a relative error of {error:0.0e0}");
return error < 1e-9 ? 0 : 1;
