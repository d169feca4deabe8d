using System.Buffers.Binary;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoDB.Bson.Serialization.Serializers;

namespace MongoRepositories.Writing;

/// <summary>
/// A document in a block of a <see cref="DocumentBuffer"/>, for an insert, which is as a rule only copied into its command. It takes
/// half the memory of a <see cref="RawBsonDocument"/> with its slice.
/// </summary>
[BsonSerializer(typeof(Serializer))]
internal sealed class PooledDocument(ByteArrayBuffer block, int start) : MaterializedOnDemandBsonDocument
{
    private ArraySegment<byte> Bytes
    {
        get
        {
            var rest = block.AccessBackingBytes(start);
            return rest[..BinaryPrimitives.ReadInt32LittleEndian(rest)];
        }
    }

    // The driver's exception hands it to the caller, who may correct it and send it again.
    private bool IsEdited => IsMaterialized && !Elements.SequenceEqual(Materialize());

    public RawBsonDocument AsRaw() => new(new ByteBufferSlice(block, start, Bytes.Count));

    protected override IEnumerable<BsonElement> Materialize() => AsRaw().Materialize(new());

    protected override void MaterializeCompleted()
    {
    }

    internal sealed class Serializer : SerializerBase<PooledDocument>
    {
        public override void Serialize(BsonSerializationContext context, BsonSerializationArgs args, PooledDocument value)
        {
            if (value.IsEdited)
            {
                BsonDocumentSerializer.Instance.Serialize(context, new BsonDocument(value.Elements));
            }
            else if (context.Writer is BsonBinaryWriter { State: BsonWriterState.Initial or BsonWriterState.Done } topLevel)
            {
                var bytes = value.Bytes;
                topLevel.BsonStream.Write(bytes.Array!, bytes.Offset, bytes.Count);
            }
            else
            {
                context.Writer.WriteRawBsonDocument(value.AsRaw().Slice);
            }
        }
    }
}
