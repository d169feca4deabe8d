using System.Buffers;
using System.Buffers.Binary;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;

namespace MongoRepositories.Mapping;

internal interface ICodecSerializer
{
    Codec Codec { get; }
}

/// <summary>Presents a codec to the driver.</summary>
/// <param name="codec">The codec.</param>
/// <param name="collection">Where the values come from, for errors.</param>
internal class CodecSerializer<T>(Codec<T> codec, string? collection = null) : IBsonSerializer<T>, ICodecSerializer
{
    public Type ValueType => typeof(T);

    public Codec Codec => codec;

    public virtual T Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args)
    {
        if (context.Reader is not BsonBinaryReader reader || reader.GetCurrentBsonType() != BsonType.Document)
        {
            return Transcoder.Read(codec, BsonValueSerializer.Instance.Deserialize(context), collection);
        }

        if (PassInPlace(reader) is { } whole)
        {
            return Transcoder.Read(codec, whole, BsonType.Document, collection);
        }

        if (!HoldsWholeDocument(reader.BsonStream))
        {
            throw Transcoder.Malformed(codec, collection);
        }

        using var document = reader.ReadRawBsonDocument();
        var length = document.Length;
        var bytes = document.AccessBackingBytes(0);
        if (bytes.Count >= length)
        {
            return Transcoder.Read(codec, bytes[..length], BsonType.Document, collection);
        }

        // A large reply comes in chunks, and this document lies across two of them.
        var joined = ArrayPool<byte>.Shared.Rent(length);
        try
        {
            document.GetBytes(0, joined, 0, length);
            return Transcoder.Read(codec, new ArraySegment<byte>(joined, 0, length), BsonType.Document, collection);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(joined);
        }
    }

    public void Serialize(BsonSerializationContext context, BsonSerializationArgs args, T value) =>
        Transcoder.Write(codec, value, context, static (bytes, type, context) =>
        {
            if (type == BsonType.Document && context.Writer is BsonBinaryWriter writer)
            {
                using var buffer = new ByteArrayBuffer(bytes.Array, bytes.Count, isReadOnly: true);
                writer.WriteRawBsonDocument(buffer);
            }
            else
            {
                BsonValueSerializer.Instance.Serialize(context, new BsonInput(bytes).ReadValue(type));
            }
            return type;
        });

    object? IBsonSerializer.Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args) => Deserialize(context, args);

    void IBsonSerializer.Serialize(BsonSerializationContext context, BsonSerializationArgs args, object value) =>
        Serialize(context, args, (T)value);

    // LINQ compares two fields only if their serializers are equal.
    public override bool Equals(object? obj) =>
        obj is CodecSerializer<T> other
            && (other.Codec == codec || (other.Codec is HexIdCodec && codec is HexIdCodec && other.Codec.Kind == codec.Kind)
                || (codec.Wrapper is { } wrapper && wrapper.Value.Codec.Serializer.Equals(other.Codec.Wrapper?.Value.Codec.Serializer)));

    public override int GetHashCode() => typeof(T).GetHashCode();

    /// <summary>Steps over a document that lies in one piece of a reply, and lends its bytes. A slice would cost allocations.</summary>
    private static ArraySegment<byte>? PassInPlace(BsonBinaryReader reader)
    {
        if (reader.BsonStream is not ByteBufferStream stream)
        {
            return null;
        }

        var start = (int)stream.Position;
        var available = stream.Length - start;
        var bytes = available < Limits.EmptyDocumentBytes ? default : stream.Buffer.AccessBackingBytes(start);
        if (!BinaryPrimitives.TryReadInt32LittleEndian(bytes, out var length)
            || length < Limits.EmptyDocumentBytes || length > Math.Min(bytes.Count, available) || bytes[length - 1] != 0)
        {
            return null;
        }

        reader.ReadStartDocument();
        stream.Position = start + length - 1;
        reader.ReadEndDocument();
        return bytes[..length];
    }

    // The driver trusts a document's length, so a wrong one would fail there in one of several ways, or allocate that much.
    private static bool HoldsWholeDocument(BsonStream stream)
    {
        var start = stream.Position;
        var available = stream.Length - start;
        var length = available < Limits.EmptyDocumentBytes ? 0 : stream.ReadInt32();
        stream.Position = start;
        return length >= Limits.EmptyDocumentBytes && length <= available;
    }
}
