using MongoDB.Bson;
using MongoDB.Bson.Serialization.Conventions;

namespace MongoRepositories.Benchmarks;

/// <summary>Has the driver's class maps store the same bytes as the library's defaults, which do not look at these conventions.</summary>
internal static class DriverMapping
{
    public static void Register() => ConventionRegistry.Register(
        nameof(DriverMapping),
        new ConventionPack
        {
            new CamelCaseElementNameConvention(),
            new EnumRepresentationConvention(BsonType.String),
            new StringIdStoredAsObjectIdConvention(),
        },
        type => type.Namespace == typeof(Customer).Namespace);
}
