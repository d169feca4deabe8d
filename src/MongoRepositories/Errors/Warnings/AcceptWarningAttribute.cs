namespace MongoRepositories;

/// <summary>
/// Says that what a warning describes is meant, on this member or on all those of this type. The warning is then neither logged nor
/// refused by <c>Strict()</c>.
/// </summary>
/// <param name="kind">The kind that the warning names.</param>
[AttributeUsage(
    AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Interface | AttributeTargets.Method | AttributeTargets.Property
        | AttributeTargets.Field | AttributeTargets.Parameter,
    AllowMultiple = true)]
public sealed class AcceptWarningAttribute(WarningKind kind) : Attribute
{
    /// <summary>The kind that the warning names.</summary>
    public WarningKind Kind => kind;
}
