namespace Plumb.Cli.Bench;

/// <summary>
/// Seconds to factor and to project one vector, and the errors δ = ‖A·Zb‖ and ε = ‖Z(Zb) − Zb‖, each divided by κ.
/// </summary>
internal readonly record struct Figures(double FactorSeconds, double ProjectSeconds, double Delta, double Epsilon);

/// <summary>
/// One experiment in Rokhlin and Tygert's tables, with their figures for the method and for the normal equations
/// on one 1.86 GHz core.
/// </summary>
internal sealed record PaperRow(
    bool IsDense, SketchKind Sketch, int M, long N, int L, double Kappa, Figures Published, Figures PublishedNormal)
{
    public static IReadOnlyList<PaperRow> All { get; } =
    [
        new(IsDense: false, SketchKind.Uniform, M: 40, N: 1_000_000, L: 44, Kappa: 1e8,
            new(35, 0.9, 2.0e-16, 6.1e-15), new(23, 0.91, 2.0e-15, 2.1e-14)),
        new(IsDense: false, SketchKind.Uniform, M: 400, N: 1_000_000, L: 404, Kappa: 1e8,
            new(350, 0.9, 4.8e-16, 1.1e-15), new(230, 0.9, 2.3e-15, 6.7e-12)),
        new(IsDense: false, SketchKind.Uniform, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e8,
            new(3800, 1.2, 1.7e-15, 2.4e-16), new(2500, 1, 2.5e-15, 1.6e-9)),
        new(IsDense: false, SketchKind.Uniform, M: 1000, N: 3_000, L: 1004, Kappa: 1e8,
            new(19, 0.015, 8.5e-16, 1.2e-16), new(2.9, 0.0085, 1.7e-15, 2.0e-9)),
        new(IsDense: false, SketchKind.Uniform, M: 1000, N: 30_000, L: 1004, Kappa: 1e8,
            new(25, 0.022, 1.1e-15, 9.5e-17), new(6.9, 0.016, 2.7e-14, 5.4e-7)),
        new(IsDense: false, SketchKind.Uniform, M: 1000, N: 300_000, L: 1004, Kappa: 1e8,
            new(200, 0.21, 7.6e-16, 3.5e-16), new(130, 0.21, 1.5e-15, 1.6e-10)),
        new(IsDense: false, SketchKind.Uniform, M: 1000, N: 3_000_000, L: 1004, Kappa: 1e8,
            new(2800, 3, 1.1e-15, 9.6e-16), new(1900, 3, 2.2e-15, 5.7e-12)),
        new(IsDense: false, SketchKind.Uniform, M: 2000, N: 1_000_000, L: 2000, Kappa: 1e8,
            new(1900, 0.96, 1.2e-15, 3.3e-16), new(1200, 0.92, 2.3e-15, 3.2e-10)),
        new(IsDense: false, SketchKind.Uniform, M: 2000, N: 1_000_000, L: 4000, Kappa: 1e8,
            new(2500, 0.98, 8.0e-16, 1.7e-16), new(1200, 0.93, 2.3e-15, 3.2e-10)),
        new(IsDense: false, SketchKind.Uniform, M: 2000, N: 1_000_000, L: 8000, Kappa: 1e8,
            new(3600, 0.98, 7.5e-16, 1.7e-16), new(1200, 0.95, 2.3e-15, 3.2e-10)),
        new(IsDense: false, SketchKind.Uniform, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e4,
            new(3900, 1.2, 5.9e-15, 6.9e-16), new(2600, 1.1, 2.2e-14, 7.9e-13)),
        new(IsDense: false, SketchKind.Uniform, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e6,
            new(3900, 1.2, 3.2e-15, 3.8e-16), new(2500, 1, 4.6e-15, 1.5e-11)),
        new(IsDense: false, SketchKind.Uniform, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e10,
            new(3800, 1.2, 8.9e-16, 1.5e-16), new(2500, 1.1, 3.7e-18, 1.3e-13)),
        new(IsDense: false, SketchKind.Uniform, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e12,
            new(3900, 1.2, 4.5e-16, 1.3e-16), new(2500, 1, 5.9e-20, 1.3e-15)),
        new(IsDense: false, SketchKind.Gaussian, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e4,
            new(5400, 1.2, 5.9e-15, 6.8e-16), new(2600, 1.1, 2.2e-14, 7.9e-13)),
        new(IsDense: false, SketchKind.Gaussian, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e6,
            new(5400, 1.2, 3.6e-15, 3.8e-16), new(2500, 1, 4.6e-15, 1.5e-11)),
        new(IsDense: false, SketchKind.Gaussian, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e8,
            new(5400, 1.2, 2.0e-15, 2.3e-16), new(2500, 1, 2.5e-15, 1.6e-9)),
        new(IsDense: false, SketchKind.Gaussian, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e10,
            new(5600, 1.3, 9.5e-16, 1.5e-16), new(2500, 1.1, 3.7e-18, 1.3e-13)),
        new(IsDense: false, SketchKind.Gaussian, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e12,
            new(5400, 1.2, 4.3e-16, 1.4e-16), new(2500, 1, 5.9e-20, 1.3e-15)),
        new(IsDense: true, SketchKind.Uniform, M: 40, N: 1_000_000, L: 44, Kappa: 1e8,
            new(42, 1.1, 3.4e-19, 1.5e-20), new(28, 1.1, 1.9e-17, 4.8e-17)),
        new(IsDense: true, SketchKind.Uniform, M: 400, N: 1_000_000, L: 404, Kappa: 1e8,
            new(410, 1.1, 6.8e-18, 3.1e-19), new(280, 1.1, 4.2e-17, 3.2e-15)),
        new(IsDense: true, SketchKind.Uniform, M: 4000, N: 1_000_000, L: 4004, Kappa: 1e8,
            new(5600, 1.5, 1.4e-15, 2.7e-17), new(3000, 1.2, 7.2e-15, 1.1e-9)),
        new(IsDense: true, SketchKind.Uniform, M: 1000, N: 3_000, L: 1004, Kappa: 1e8,
            new(19, 0.015, 2.8e-16, 5.2e-17), new(3.1, 0.0089, 4.8e-16, 1.2e-11)),
        new(IsDense: true, SketchKind.Uniform, M: 1000, N: 30_000, L: 1004, Kappa: 1e8,
            new(28, 0.025, 2.5e-16, 1.7e-17), new(8.9, 0.019, 3.8e-16, 1.2e-11)),
        new(IsDense: true, SketchKind.Uniform, M: 1000, N: 300_000, L: 1004, Kappa: 1e8,
            new(250, 0.26, 3.0e-16, 1.3e-17), new(160, 0.25, 6.5e-16, 1.7e-12)),
        new(IsDense: true, SketchKind.Uniform, M: 1000, N: 3_000_000, L: 1004, Kappa: 1e8,
            new(3300, 3.4, 2.8e-16, 5.7e-17), new(2300, 3.4, 1.4e-15, 2.2e-12)),
    ];

    /// <summary>Whether it takes only seconds.</summary>
    public bool IsQuick => M <= 1000 && N <= 30_000;
}
