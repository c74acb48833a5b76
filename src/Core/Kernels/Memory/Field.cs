namespace Plumb.Kernels;

/// <summary>
/// The value is the count of doubles in one number. A complex one is its real part, then its imaginary part.
/// </summary>
internal enum Field
{
    Real = 1,
    Complex = 2,
}
