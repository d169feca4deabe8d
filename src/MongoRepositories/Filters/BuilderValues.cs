using System.Collections;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Stores a builder's value as its member does where the field is given by its stored name, as in <c>Eq("role", Role.Admin)</c>. The
/// driver finds members by their C# names only, and asks the registry for any other field's serializer without saying which field it
/// is. So this registry writes a token for each such value, and replaces the tokens once the fields can be seen. It serves one rendering.
/// </summary>
internal sealed class BuilderValues(DocumentModel entity) : IBsonSerializerRegistry
{
    private Dictionary<BsonValue, (object Value, Type Type)>? _held;

    public IBsonSerializer GetSerializer(Type type) =>
        DependsOnMapping(type) ? Reflect.Create<IBsonSerializer>(typeof(Holder<>), [type], this) : Unheld(type);

    public IBsonSerializer<T> GetSerializer<T>() => (IBsonSerializer<T>)GetSerializer(typeof(T));

    /// <summary>A rendered filter or update with its values in place.</summary>
    public TValue Fill<TValue>(TValue rendered)
        where TValue : BsonValue => _held is null ? rendered : (TValue)Fill(rendered, new(FieldPath.Root(entity)));

    private IBsonSerializer Unheld(Type type) => new SubtypeSerializers(entity.Mapping).GetSerializer(type);

    private bool DependsOnMapping(Type declared)
    {
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        var isPlain = type == typeof(string) || type == typeof(byte[]) || type.IsAssignableTo(typeof(BsonValue));
        var isFrameworkValue = type is { IsValueType: true, IsPrimitive: false, Namespace: nameof(System) };
        return type.IsEnum || isFrameworkValue
            || (!isPlain && (type.IsAssignableTo(typeof(IEnumerable)) || entity.Mapping.IsCustomized(type)));
    }

    private BsonValue Fill(BsonValue value, FieldScope scope) => value switch
    {
        BsonBinaryData when _held!.TryGetValue(value, out var held) => Stored(held.Value, held.Type, scope.Root?.Codec),
        BsonArray items => new BsonArray(items.Select(item => Fill(item, scope))),
        BsonDocument fields => new BsonDocument { AllowDuplicateNames = true }.AddRange(fields.Select(field =>
            new BsonElement(field.Name, Fill(field.Value, field.Name.StartsWith('$') ? scope : scope.Inside(field.Name))))),
        _ => value,
    };

    // A value of another type than its member's is the caller's way to name another stored form.
    private BsonValue Stored(object value, Type type, Codec? codec) => codec switch
    {
        { Kind: not ValueKind.Any } when !Numbers.IsNumeric(type) || codec.Type.IsInstanceOfType(value) => Arguments.Fits(codec, value)
            ? Arguments.ToBson(codec, value)
            : Stored(value, type, codec.Kind == ValueKind.Collection ? codec.Item : null),
        _ => Unheld(type).ToBsonValue(value),
    };

    private sealed class Holder<T>(BuilderValues values) : SerializerBase<T>
    {
        public override void Serialize(BsonSerializationContext context, BsonSerializationArgs args, T value)
        {
            if (value is null)
            {
                context.Writer.WriteNull();
                return;
            }

            var token = new BsonBinaryData(Guid.NewGuid().ToByteArray(), BsonBinarySubType.UserDefined);
            (values._held ??= [])[token] = (value, typeof(T));
            context.Writer.WriteBinaryData(token);
        }
    }
}
