using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Options;
using MongoDB.Bson.Serialization.Serializers;

namespace MongoRepositories.Mapping;

internal class DictionarySerializer<T, TKey, TValue>(Codec<T> codec, KeyFormat<TKey>? keys) : CodecSerializer<T>(codec),
    IBsonDictionarySerializer, IBsonDocumentSerializer, IChildSerializerConfigurable, IDictionaryRepresentationConfigurable
{
    public DictionaryRepresentation DictionaryRepresentation => Dictionary.Representation;

    // In a document, LINQ needs each key as the text that names its element.
    public IBsonSerializer KeySerializer =>
        field ??= DictionaryRepresentation == DictionaryRepresentation.Document && typeof(TKey) != typeof(string) && keys is not null
        ? new ConverterCodec<TKey, string?>(new StringCodec(StringSerializer.Instance), keys.Format, name => keys.Parse(name!)).Serializer
        : Dictionary.Key.Serializer;

    public IBsonSerializer ValueSerializer => Codec.Item!.Serializer;

    public IBsonSerializer ChildSerializer => ValueSerializer;

    private IDictionaryCodec Dictionary => (IDictionaryCodec)Codec;

    public IBsonSerializer WithChildSerializer(IBsonSerializer childSerializer) =>
        Codec.WithItem(SerializerCodecs.For(childSerializer)).Serializer;

    public IBsonSerializer WithDictionaryRepresentation(DictionaryRepresentation dictionaryRepresentation) =>
        Dictionary.WithRepresentation(dictionaryRepresentation).Serializer;

    public bool TryGetMemberSerializationInfo(string memberName, out BsonSerializationInfo serializationInfo)
    {
        serializationInfo = new BsonSerializationInfo(memberName, ValueSerializer, typeof(TValue));
        return DictionaryRepresentation == DictionaryRepresentation.Document;
    }

    // The driver takes an indexer with a number for that of a list whenever the serializer could be an array's.
    public static IBsonSerializer For(Codec<T> codec, KeyFormat<TKey>? keys) =>
        typeof(TKey) == typeof(int) && ((IDictionaryCodec)codec).Representation == DictionaryRepresentation.Document
            ? new DictionarySerializer<T, TKey, TValue>(codec, keys)
            : new PairsSerializer<T, TKey, TValue>(codec, keys);
}

/// <summary>Also shows LINQ the pairs of a dictionary that is stored as an array.</summary>
internal sealed class PairsSerializer<T, TKey, TValue>(Codec<T> codec, KeyFormat<TKey>? keys)
    : DictionarySerializer<T, TKey, TValue>(codec, keys), IBsonArraySerializer
{
    public bool TryGetItemSerializationInfo(out BsonSerializationInfo serializationInfo)
    {
        var pairs = new KeyValuePairSerializer<TKey, TValue>(
            DictionaryRepresentation == DictionaryRepresentation.ArrayOfArrays ? BsonType.Array : BsonType.Document,
            (IBsonSerializer<TKey>)KeySerializer,
            (IBsonSerializer<TValue>)ValueSerializer);
        serializationInfo = new BsonSerializationInfo(null, pairs, pairs.ValueType);
        return DictionaryRepresentation != DictionaryRepresentation.Document;
    }
}
