using System.Buffers;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>Holds the converted documents of a batch in pooled arrays, as all of them wait in memory until the batch is sent.</summary>
internal sealed class DocumentBuffer
{
    private const int BlockBytes = 64 << 10, LargestPooled = BlockBytes / 8;

    private readonly List<(byte[] Bytes, ByteArrayBuffer View)> _blocks = [];
    private int _used = BlockBytes;

    public BsonDocument Add(Codec codec, object entity, bool isInserted) =>
        codec.LendBytes(entity, (buffer: this, isInserted), static (bytes, _, state) => state.buffer.Copy(bytes, state.isInserted));

    /// <summary>
    /// Gives the arrays back. A document that is used afterwards throws, and never shows other bytes. Do not call it after a failure,
    /// as the driver's exception holds the documents.
    /// </summary>
    public void Release()
    {
        foreach (var (bytes, view) in _blocks)
        {
            view.Dispose();
            ArrayPool<byte>.Shared.Return(bytes);
        }

        _blocks.Clear();
        _used = BlockBytes;
    }

    private BsonDocument Copy(ArraySegment<byte> document, bool isInserted)
    {
        if (document.Count > LargestPooled)
        {
            return new RawBsonDocument(document.ToArray());
        }

        if (_used + document.Count > BlockBytes)
        {
            var rented = ArrayPool<byte>.Shared.Rent(BlockBytes);
            _blocks.Add((rented, new(rented, isReadOnly: true)));
            _used = 0;
        }

        var (block, start) = (_blocks[^1], _used);
        document.CopyTo(block.Bytes, start);
        _used += document.Count;
        return isInserted
            ? new PooledDocument(block.View, start)
            : new RawBsonDocument(new ByteBufferSlice(block.View, start, document.Count));
    }
}
