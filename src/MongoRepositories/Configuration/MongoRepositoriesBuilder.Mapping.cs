using MongoDB.Bson.Serialization;
using MongoRepositories.Mapping;

namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    /// <summary>Chooses the rules for whatever no attribute decides.</summary>
    public MongoRepositoriesBuilder UseConventions(MappingConventions conventions)
    {
        ArgumentNullException.ThrowIfNull(conventions);
        ArgumentNullException.ThrowIfNull(conventions.TypeMarkerField);
        Mapping.Conventions = conventions;
        return this;
    }

    /// <summary>
    /// Maps by <c>[Key]</c>, <c>[Table]</c>, <c>[Column]</c>, <c>[NotMapped]</c> and <c>[Timestamp]</c>. This library's attributes and the
    /// driver's win over them.
    /// </summary>
    public MongoRepositoriesBuilder UseDataAnnotations()
    {
        Mapping.Annotations.UsesDataAnnotations = true;
        return this;
    }

    /// <summary>Maps a class that cannot be annotated, and makes it known as a subtype of its bases. This wins over attributes.</summary>
    public MongoRepositoriesBuilder Map<T>(Action<EntityBuilder<T>> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        Mapping.Annotations.MappedTypes.Add(typeof(T));
        configure(new EntityBuilder<T>(Mapping.Annotations));
        return this;
    }

    /// <summary>Stores a type as another, in documents and in queries. Neither function is given null.</summary>
    public MongoRepositoriesBuilder AddConverter<T, TStored>(Func<T, TStored> write, Func<TStored, T> read)
    {
        ArgumentNullException.ThrowIfNull(write);
        ArgumentNullException.ThrowIfNull(read);
        Mapping.Custom[typeof(T)] = codecFor => new ConverterCodec<T, TStored>((Codec<TStored>)codecFor(typeof(TStored)), write, read);
        return this;
    }

    /// <summary>Stores a type with a serializer of the driver's kind, for this database alone.</summary>
    public MongoRepositoriesBuilder AddSerializer<T>(IBsonSerializer<T> serializer)
    {
        ArgumentNullException.ThrowIfNull(serializer);
        Mapping.Custom[typeof(T)] = _ => SerializerCodecs.For(serializer);
        return this;
    }
}
