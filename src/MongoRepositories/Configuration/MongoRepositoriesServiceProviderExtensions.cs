using MongoDB.Bson.Serialization;
using MongoRepositories;
using MongoRepositories.Configuration;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Reads what <c>AddMongoRepositories</c> has registered.</summary>
public static class MongoRepositoriesServiceProviderExtensions
{
    /// <summary>
    /// The mapping of a class, from the first registration that has it as an entity, or else from the first of all. Unlike
    /// <see cref="IMongoTemplate.GetSerializer"/>, it needs no database, so it works at start-up with a database for each tenant.
    /// </summary>
    public static IBsonSerializer<T> GetMongoSerializer<T>(this IServiceProvider services) =>
        (IBsonSerializer<T>)services.RegistrationOf(typeof(T)).Entities.Mapping.CodecFor<T>().Serializer;

    /// <summary>The stored members of a class, from the same mapping as <see cref="GetMongoSerializer"/>.</summary>
    public static IReadOnlyList<StoredMember> GetMongoMembers<T>(this IServiceProvider services)
    {
        var document = services.RegistrationOf(typeof(T)).Entities.Mapping.CodecFor<T>().Document;
        return [.. (document?.Members ?? []).Select(member => new StoredMember(member))];
    }

    internal static Registration RegistrationOf(this IServiceProvider services, Type entity)
    {
        var registrations = services.GetServices<Registration>().ToList();
        return registrations.Find(one => one.Entities.Registered.ContainsKey(entity)) ?? registrations.FirstOrDefault()
            ?? throw new InvalidOperationException("This container has no mapping. Call AddMongoRepositories on it.");
    }
}
