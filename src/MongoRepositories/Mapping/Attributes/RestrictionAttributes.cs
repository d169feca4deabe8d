namespace MongoRepositories;

/// <summary>
/// The tenant that owns the entity. Every call is kept to the documents of the tenant that <see cref="ITenantProvider{TTenant}"/> gives,
/// and new documents get that tenant.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class TenantIdAttribute : Attribute;

/// <summary>A <c>bool</c>, or a nullable date, that a delete sets instead of removing the document. No call finds it afterwards.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class SoftDeleteAttribute : Attribute;
