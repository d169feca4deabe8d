using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;
using MongoRepositories.Testing;

namespace MongoRepositories.UnitTests.Mapping;

/// <summary>One registration's mapping, reached as a user reaches it.</summary>
internal sealed class Mapper(Action<MongoRepositoriesBuilder>? configure = null)
{
    public Mapper(MappingConventions conventions)
        : this(builder => builder.UseConventions(conventions))
    {
    }

    public static Mapper Default { get; } = new();

    public static Mapper Driver { get; } = new(MappingConventions.Driver);

    public IMongoTemplate Template { get; } = new MongoRepositoryFactory(NoServer.Database, configure).Template;

    /// <summary>Text that shows the order and the type of every element, which BsonDocument's equality does not compare.</summary>
    public static string Exact(BsonDocument document) =>
        document.ToJson(new JsonWriterSettings { OutputMode = JsonOutputMode.CanonicalExtendedJson });

    public byte[] Bytes<T>(T value) => value.ToBson(Template.GetSerializer<T>());

    public BsonDocument Write<T>(T value) => BsonSerializer.Deserialize<BsonDocument>(Bytes(value));

    public T Read<T>(string json) => Read<T>(BsonDocument.Parse(json).ToBson());

    public T Read<T>(byte[] bytes)
    {
        using var reader = new BsonBinaryReader(new MemoryStream(bytes));
        return Template.GetSerializer<T>().Deserialize(BsonDeserializationContext.CreateRoot(reader));
    }

    /// <summary>Asserts that the value is stored as exactly this document and reads back the same. Returns what was read.</summary>
    public T Stores<T>(T value, string json)
    {
        var expected = Exact(BsonDocument.Parse(json));
        Assert.That(Exact(Write(value)), Is.EqualTo(expected));
        var read = Read<T>(json);
        Assert.That(Exact(Write(read)), Is.EqualTo(expected), "After reading it back");
        return read;
    }

    public string Refusal<T>() => Assert.Throws<RepositoryDefinitionException>(() => Template.GetSerializer<T>()).Message;

    public string ReadError<T>(string json) => Assert.Throws<MappingException>(() => Read<T>(json)).Message;

    public string WriteError<T>(T value) => Assert.Throws<MappingException>(() => Bytes(value)).Message;
}

/// <summary>A document with one element, <c>v</c>.</summary>
internal sealed record Box<T>(T V);
