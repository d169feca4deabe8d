using System.Linq.Expressions;
using System.Reflection;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Errors;
using static System.Linq.Expressions.Expression;

namespace MongoRepositories.Mapping;

internal delegate void DocumentWriter<T>(ref BsonOutput output, T value, bool marked);

/// <summary>Compiles the writer of a class.</summary>
internal static class WriterCompiler
{
    public static DocumentWriter<T> Compile<T>(DocumentModel document)
    {
        ParameterExpression output = Parameter(typeof(BsonOutput).MakeByRefType(), "output"), owner = Parameter(typeof(T), "owner");
        ParameterExpression marked = Parameter(typeof(bool), "marked"), start = Variable(typeof(int));
        List<Expression> steps = [.. document.Members.Where(member => !member.Has<TextScoreAttribute>()).Select(member => Write(member, owner, output))];
        if (document.ExtraElements is { } keeper)
        {
            var extra = Convert(MakeMemberAccess(owner, keeper.Storage), typeof(object));
            steps.Add(Call(typeof(WriterCompiler), nameof(WriteExtraElements), null, output, Constant(document), extra));
        }

        var marker = Element(output, document.Marker.Element, document.Marker.Value is BsonString text
            ? Call(output, nameof(BsonOutput.WriteString), null, Constant(text.Value))
            : Call(output, nameof(BsonOutput.WriteValue), null, Constant(document.Marker.Value, typeof(BsonValue))));
        steps.Insert(document.Mapping.Conventions.FollowsDriver ? 0 : steps.Count, IfThen(marked, marker));
        var body = Block(
            [start],
            [Assign(start, Call(output, nameof(BsonOutput.Enter), null)), .. steps, Call(output, nameof(BsonOutput.Exit), null, start)]);
        return Lambda<DocumentWriter<T>>(body, output, owner, marked).Compile();
    }

    private static BlockExpression Write(MemberModel member, Expression owner, ParameterExpression output)
    {
        var value = Variable(member.Type, member.Name);
        Expression wanted = member.WritesNull ? Constant(true)
            : !member.Type.IsValueType ? ReferenceNotEqual(value, Constant(null))
            : Nullable.GetUnderlyingType(member.Type) is not null ? Property(value, nameof(Nullable<>.HasValue))
            : Constant(true);
        if (member.DriverMap is { IgnoreIfDefault: true } or { ShouldSerializeMethod: not null })
        {
            var ask = typeof(BsonMemberMap).GetMethod(nameof(BsonMemberMap.ShouldSerialize), BindingFlags.Instance | BindingFlags.Public)!;
            wanted = AndAlso(wanted, Call(Constant(member.DriverMap), ask, Convert(owner, typeof(object)), Convert(value, typeof(object))));
        }

        return Block(
            [value],
            Assign(value, MakeMemberAccess(owner, member.Storage)),
            IfThen(wanted, Element(output, member.ElementName, Call(Constant(member.Codec), nameof(Codec<>.Write), null, output, value))));
    }

    private static BlockExpression Element(ParameterExpression output, string name, Expression writeValue)
    {
        ParameterExpression start = Variable(typeof(int)), type = Variable(typeof(BsonType));
        return Block(
            [start, type],
            Assign(start, Call(output, nameof(BsonOutput.BeginElement), null, Constant(ElementNames.Encode(name)))),
            Assign(type, writeValue),
            Call(output, nameof(BsonOutput.EndElement), null, start, type));
    }

    private static void WriteExtraElements(ref BsonOutput output, DocumentModel document, object? extra)
    {
        if (document.ExtraElements!.Codec.ToBsonValue(extra) is not BsonDocument elements)
        {
            return;
        }

        foreach (var element in elements)
        {
            if (element.Name == document.Marker.Element || document.Members.Any(member => member.ElementName == element.Name))
            {
                throw new ValueException($"{document.ExtraElements.Name} holds {Wording.Quote(element.Name)}, which is a mapped element too. Remove it there");
            }

            var start = output.BeginKey(element.Name);
            var type = output.WriteValue(element.Value);
            output.EndElement(start, type);
        }
    }
}
