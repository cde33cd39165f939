namespace AbemCluster.Operators;

/// <summary>
/// A linear operator that is applied once, as one patch sees it. The estimator, known data and fields all apply
/// operators through this, and do not know how they are summed. All patches call it together.
/// </summary>
internal interface ILinearOperator
{
    /// <summary>For each operand, this patch's rows of the product.</summary>
    /// <param name="operands">Each holds the coefficients of a basis on the patch's local mesh.</param>
    /// <param name="cancellation">Cancels the work.</param>
    Task<Complex[][]> ApplyAsync(Complex[][] operands, CancellationToken cancellation);
}
