using System.Runtime.ExceptionServices;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoDB.Driver;
using MongoRepositories.Mapping;

namespace MongoRepositories.Server;

/// <summary>A row, or why it could not be read. Thrown inside the driver, that error would leave the server's cursor open.</summary>
internal readonly record struct Row<T>(T Value, MappingException? Error)
{
    public T Unwrap()
    {
        if (Error is not null)
        {
            ExceptionDispatchInfo.Throw(Error);
        }

        return Value;
    }
}

/// <summary>Has the driver hand each document of a reply to a codec.</summary>
internal sealed class RowFormat<T>(IBsonSerializer<T> serializer) : SerializerBase<Row<T>>
{
    private ProjectionDefinition<BsonDocument, Row<T>> Whole => field ??= Builders<BsonDocument>.Projection.As(this);

    /// <summary>The options of every plain list of these rows, once one has been read. The driver does not change them.</summary>
    public FindOptions<BsonDocument, Row<T>>? PlainListOptions { get; set; }

    public ProjectionDefinition<BsonDocument, Row<T>> Project(BsonDocument? fields) =>
        fields is null ? Whole : new BsonDocumentProjectionDefinition<BsonDocument, Row<T>>(fields, this);

    public override Row<T> Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args)
    {
        try
        {
            return new(serializer.Deserialize(context), null);
        }
        catch (MappingException error) when (context.Reader.State != BsonReaderState.Value)
        {
            // The reader has passed this row. After one whose end cannot be found, the driver could not go on to the next.
            return new(default!, error);
        }
    }
}

internal static class RowFormat
{
    public static RowFormat<BsonDocument> Documents { get; } =
        new(new CodecSerializer<BsonDocument>(BsonValueCodec<BsonDocument>.Instance!));
}
