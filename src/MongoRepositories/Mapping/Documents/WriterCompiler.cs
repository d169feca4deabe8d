using System.Linq.Expressions;
using System.Reflection;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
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
        List<Expression> steps = [.. document.Members.Where(member => !member.Has<TextScoreAttribute>())
            .Select(member => Write(member, member.WritesNull || document.InitialValues.NeedsNull(member), owner, output))];
        var marker = Element(output, document.Marker.Element, document.Marker.Value is BsonString text
            ? Call(output, nameof(BsonOutput.WriteString), null, Constant(text.Value))
            : Call(output, nameof(BsonOutput.WriteValue), null, Constant(document.Marker.Value, typeof(BsonValue))));
        steps.Insert(document.Mapping.Conventions.FollowsDriver ? 0 : steps.Count, IfThen(marked, marker));
        var extra = Variable(typeof(BsonDocument));
        if (document.ExtraElements is { } keeper)
        {
            var extras = Constant(new ExtraElements(document));
            var kept = Convert(MakeMemberAccess(owner, keeper.Storage), typeof(object));
            steps.Insert(0, Assign(extra, Call(extras, nameof(ExtraElements.Of), null, kept)));
            steps.Insert(1, AndAssign(marked, Not(Call(extras, nameof(ExtraElements.HasMarker), null, extra))));
            steps.Add(Call(extras, nameof(ExtraElements.Write), null, output, extra));
        }

        var body = Block(
            [start, extra],
            [Assign(start, Call(output, nameof(BsonOutput.Enter), null)), .. steps, Call(output, nameof(BsonOutput.Exit), null, start)]);
        return Lambda<DocumentWriter<T>>(body, output, owner, marked).Compile();
    }

    private static BlockExpression Write(MemberModel member, bool writesNull, Expression owner, ParameterExpression output)
    {
        var value = Variable(member.Type, member.Name);
        Expression wanted = writesNull ? Constant(true)
            : !member.Type.IsValueType ? ReferenceNotEqual(value, Constant(null))
            : Nullable.GetUnderlyingType(member.Type) is not null ? Property(value, nameof(Nullable<>.HasValue))
            : Constant(true);
        if (AuditedUsers.HoldsStruct(member) && !AuditedUsers.CanStoreDefault(member))
        {
            wanted = Not(Call(typeof(AuditedUsers), nameof(AuditedUsers.IsDefault), null, Convert(value, typeof(object))));
        }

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
}
