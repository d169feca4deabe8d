namespace MongoRepositories;

/// <summary>An <c>int</c> or <c>long</c> that every write raises, so that saving or deleting a stale entity fails.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class VersionAttribute : Attribute;

/// <summary>A <c>DateTime</c> or <c>DateTimeOffset</c> that is set when the entity is first stored.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class CreatedDateAttribute : Attribute;

/// <summary>A <c>DateTime</c> or <c>DateTimeOffset</c> that is set by every write.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class LastModifiedDateAttribute : Attribute;

/// <summary>Set from <see cref="IAuditorProvider{TUser}"/> when the entity is first stored.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class CreatedByAttribute : Attribute;

/// <summary>Set from <see cref="IAuditorProvider{TUser}"/> by every write.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter)]
public sealed class LastModifiedByAttribute : Attribute;

/// <summary>The collection of events that are published once the entity has been saved or deleted. It is not stored.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Method)]
public sealed class DomainEventsAttribute : Attribute;

/// <summary>The method that clears the published events. Not needed if <see cref="DomainEventsAttribute"/> marks a list.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class AfterDomainEventsPublicationAttribute : Attribute;
