namespace MongoRepositories.Grammar;

/// <summary>The other results that a plain interface may declare for a built-in count or delete, as a derived query may.</summary>
internal static class OutcomeResults
{
    public static bool Converts(string method, ITypeView given, ITypeView wanted) => method.StartsWith("Delete", StringComparison.Ordinal)
        ? IsOutcome(given) && IsOutcome(wanted)
        : given.FullName == "System.Int64" && wanted.FullName == "System.Int32";

    private static bool IsOutcome(ITypeView type) => type.FullName is "System.Int32" or "System.Int64" or "System.Boolean";
}
