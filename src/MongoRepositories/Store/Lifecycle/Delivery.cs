using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Store;

/// <summary>One attempt to deliver a stored event. The scope of its handlers has the event's tenant and database.</summary>
/// <param name="runtime">The registration that stored the event.</param>
/// <param name="services">The handlers' scope.</param>
/// <param name="database">The entity's database.</param>
/// <param name="tenant">The entity's tenant, as it is stored.</param>
internal sealed class Delivery(RegistrationRuntime runtime, IServiceProvider services, IMongoDatabase database, BsonValue? tenant)
    : IOutboxDelivery
{
    private static readonly AsyncLocal<Delivery?> Ambient = new();

    /// <summary>Holds until the asynchronous method that has set it returns.</summary>
    public static Delivery? Current
    {
        get => Ambient.Value;
        set => Ambient.Value = value;
    }

    public required Guid EventId { get; init; }

    public required int Attempt { get; init; }

    public required string CollectionName { get; init; }

    public string DatabaseName => database.DatabaseNamespace.DatabaseName;

    private IServiceProvider Services => services;

    /// <summary>A scope that a handler opens itself is not the event's, as it may be meant for another tenant.</summary>
    public static Delivery? In(IServiceProvider scope) => Current is { } one && ReferenceEquals(one.Services, scope) ? one : null;

    public IMongoDatabase? DatabaseOf(RegistrationRuntime registration) => registration == runtime ? database : null;

    public object? TenantAs(Type type) => tenant is null ? null : runtime.Entities.Mapping.CodecFor(type).FromBsonValue(tenant);

    public TTenant? GetTenant<TTenant>() => TenantAs(typeof(TTenant)) is TTenant value ? value : default;
}
