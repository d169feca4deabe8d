using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;

namespace MongoRepositories.Benchmarks;

/// <summary>Writes and reads documents as the driver does in a message: one writer or reader for many, over its own buffers.</summary>
public sealed class Wire : IDisposable
{
    private readonly ByteBufferStream _stream = new(new MultiChunkBuffer(BsonChunkPool.Default), ownsBuffer: true);
    private readonly BsonBinaryWriter _writer;
    private readonly BsonSerializationContext _context;

    public Wire()
    {
        _writer = new(_stream);
        _context = BsonSerializationContext.CreateRoot(_writer);
    }

    /// <summary>A reply's array of documents, in chunks of 64 KB.</summary>
    public static IByteBuffer Batch(IEnumerable<BsonDocument> documents)
    {
        var bytes = new BsonDocument(documents.Select((document, index) => new BsonElement($"{index}", document))).ToBson();
        return new MultiChunkBuffer(bytes.Chunk(64 << 10).Select(chunk => new ByteArrayChunk(chunk)), bytes.Length, isReadOnly: true);
    }

    public static List<T> Read<T>(IByteBuffer batch, IBsonSerializer<T> serializer)
    {
        using var reader = new BsonBinaryReader(new ByteBufferStream(batch, ownsBuffer: false));
        var context = BsonDeserializationContext.CreateRoot(reader);
        List<T> rows = [];
        reader.ReadStartDocument();
        while (reader.ReadBsonType() != BsonType.EndOfDocument)
        {
            reader.SkipName();
            rows.Add(serializer.Deserialize(context));
        }

        reader.ReadEndDocument();
        return rows;
    }

    /// <summary>Replaces what was written before, and gives the length.</summary>
    public long Write<T>(IBsonSerializer<T> serializer, params ReadOnlySpan<T> values)
    {
        _stream.Position = 0;
        foreach (var value in values)
        {
            serializer.Serialize(_context, value);
        }

        return _stream.Position;
    }

    public byte[] Written(long length)
    {
        _stream.Position = 0;
        return _stream.ReadBytes((int)length);
    }

    public void Dispose()
    {
        _writer.Dispose();
        _stream.Dispose();
    }
}
