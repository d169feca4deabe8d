namespace MongoRepositories;

/// <summary>The names of the built-in query filters, by which they can be ignored.</summary>
public static class QueryFilterNames
{
    /// <summary>The filter of <see cref="TenantIdAttribute"/>. It is ignored only where it is named.</summary>
    public const string Tenant = "Tenant";

    /// <summary>The filter of <see cref="SoftDeleteAttribute"/>. Where it is ignored, a delete removes documents for good.</summary>
    public const string SoftDelete = "SoftDelete";
}
