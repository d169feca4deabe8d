namespace MongoRepositories;

/// <summary>Gives a short method name a long one as its query: <c>[Derive("FindByActiveTrueAndAgeGreaterThan")] Adults(int age)</c>.</summary>
/// <param name="name">The name to derive the query from.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class DeriveAttribute(string name) : Attribute
{
    /// <summary>The name to derive the query from.</summary>
    public string Name => name;
}
