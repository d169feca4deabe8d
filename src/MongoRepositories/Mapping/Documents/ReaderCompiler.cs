using System.Collections.Immutable;
using System.Linq.Expressions;
using MongoDB.Bson;
using static System.Linq.Expressions.Expression;

namespace MongoRepositories.Mapping;

internal delegate T DocumentReader<T>(ref BsonInput input);

/// <summary>Compiles the reader of a class: every element goes into a local, and the object is created from those at the end.</summary>
internal sealed class ReaderCompiler
{
    private readonly DocumentModel _document;
    private readonly ParameterExpression _input = Parameter(typeof(BsonInput).MakeByRefType(), "input");
    private readonly ParameterExpression _extra = Variable(typeof(BsonDocument), "extra");
    private readonly Slot[] _slots;
    private readonly FormerElement[] _formers;

    private ReaderCompiler(DocumentModel document)
    {
        _document = document;
        _slots = [.. document.Members.Select(member => new Slot(member, Variable(member.Type, member.Name), Variable(typeof(bool))))];
        _formers = [.. _slots.SelectMany(slot => slot.Member.FormerNames, (slot, name) => new FormerElement(slot, name))];
    }

    public static DocumentReader<T> Compile<T>(DocumentModel document)
    {
        var compiler = new ReaderCompiler(document);
        var locals = compiler._slots.SelectMany(slot => (ParameterExpression[])[slot.Value, slot.Found]).Append(compiler._extra);
        return Lambda<DocumentReader<T>>(Block(locals, compiler.ReadElements(), compiler.Create()), compiler._input).Compile();
    }

    private BlockExpression ReadElements()
    {
        var names = Constant(new ElementNames(
        [
            .. _slots.Select(slot => (slot.Member.ElementName, slot.Member.Name)),
            (_document.Marker.Element, _document.Marker.Element),
            .. _formers.Select(former => (former.Name, former.Slot.Member.Name)),
        ]));
        ParameterExpression outer = Variable(typeof(int)), last = Variable(typeof(int)), type = Variable(typeof(BsonType));
        var nearMisses = Variable(typeof(List<(int, string)>));
        var (done, own) = (Label(), Variable(typeof(int)));
        var readMarker = _document.ExtraElements is null
            ? Call(Constant(_document.Marker), nameof(TypeMarker.Skip), null, _input, type)
            : Call(Constant(new ExtraElements(_document)), nameof(ExtraElements.ReadMarker), null, _input, type, _extra);
        var found = NewArrayInit(
            typeof(bool), [.. _slots.Select(slot => slot.Found), .. Enumerable.Repeat(Constant(true), _formers.Length + 1)]);
        var cases = _slots
            .Select((slot, index) => SwitchCase(
                Block(
                    typeof(void),
                    Assign(slot.Value, Call(Constant(slot.Member.Codec), nameof(Codec<>.Read), null, _input, type)),
                    Assign(slot.Found, Constant(true)),
                    Assign(last, Constant(index))),
                Constant(index)))
            .Append(SwitchCase(readMarker, Constant(_slots.Length)))
            .Concat(_formers.Select((former, index) => SwitchCase(Note(former, type), Constant(_slots.Length + 1 + index))))
            .Append(SwitchCase(Break(done), Constant(ElementNames.End)));
        return Block(
            [outer, own, last, type, nearMisses, .. _formers.SelectMany(former => (ParameterExpression[])[former.Place, former.Type])],
            Assign(own, Property(_input, nameof(BsonInput.ElementStart))),
            Assign(_extra, _document.ExtraElements is null ? Default(typeof(BsonDocument)) : New(typeof(BsonDocument))),
            Assign(outer, Call(_input, nameof(BsonInput.Enter), null)),
            Assign(last, Constant(-1)),
            Loop(
                Switch(
                    Call(names, nameof(ElementNames.Next), null, _input, last, type),
                    Call(names, nameof(ElementNames.ReadUnknown), null, _input, type, nearMisses, _extra),
                    [.. cases]),
                done),
            Block(typeof(void), _formers.Select(ReadIfNeeded)),
            Call(_input, nameof(BsonInput.Exit), null, outer),
            // What fails from here on is about the whole object, not about its last element.
            Assign(Property(_input, nameof(BsonInput.ElementStart)), own),
            IfThen(NotEqual(nearMisses, Constant(null)), Call(names, nameof(ElementNames.RefuseNearMisses), null, nearMisses, found)));
    }

    // The current element may still follow, and a value that it has replaced need not even be readable.
    private BlockExpression Note(FormerElement former, ParameterExpression type) =>
        Block(Assign(former.Place, _input), Assign(former.Type, type), Call(_input, nameof(BsonInput.Skip), null, type));

    // The input itself goes back, so that an error names the element. Exit finds the document's end from anywhere inside it.
    private ConditionalExpression ReadIfNeeded(FormerElement former) => IfThen(
        AndAlso(Not(former.Slot.Found), NotEqual(former.Type, Constant(BsonType.EndOfDocument))),
        Block(
            // Going back must not forget the unknown elements that were passed since.
            Assign(Property(former.Place, nameof(BsonInput.UnknownElements)), Property(_input, nameof(BsonInput.UnknownElements))),
            Assign(_input, former.Place),
            Assign(former.Slot.Value, Call(Constant(former.Slot.Member.Codec), nameof(Codec<>.Read), null, _input, former.Type)),
            Assign(former.Slot.Found, Constant(true))));

    /// <summary>Whether the member gets what was read, in place of its initial value.</summary>
    private Expression IsTaken(Slot slot)
    {
        var type = slot.Value.Type;
        var isImmutableArray = type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ImmutableArray<>);
        if ((type.IsValueType && !isImmutableArray) || !_document.InitialValues.OutlastsNull(slot.Member))
        {
            return slot.Found;
        }

        Expression isNull = isImmutableArray
            ? Property(slot.Value, nameof(ImmutableArray<>.IsDefault))
            : ReferenceEqual(slot.Value, Constant(null));
        return AndAlso(slot.Found, Not(isNull));
    }

    private BlockExpression Create()
    {
        var creator = _document.Creator!;
        var created = Variable(_document.Type, "created");
        List<Slot> slots = [.. _slots];
        List<Expression> steps = [.. _slots.Select(WhenMissing).OfType<Expression>()];
        if (_document.ExtraElements is { } keeper)
        {
            slots.Add(new Slot(keeper, Variable(keeper.Type), Variable(typeof(bool))));
            steps.Add(Assign(slots[^1].Found, GreaterThan(Property(_extra, nameof(BsonDocument.ElementCount)), Constant(0))));
            var kept = Call(Constant(keeper.Codec), nameof(Codec.FromBsonValue), null, _extra);
            steps.Add(IfThen(slots[^1].Found, Assign(slots[^1].Value, Convert(kept, keeper.Type))));
        }

        var arguments = creator.Arguments.Select(argument => slots.Find(slot => slot.Member == argument.Member) is { } slot
            ? Condition(IsTaken(slot), Creator.Pass(slot.Value, argument.Type)!, argument.Default)
            : argument.Default);
        steps.Add(Assign(created, creator.Call(arguments)));
        steps.AddRange(Initialization(created, nameof(System.ComponentModel.ISupportInitialize.BeginInit)));
        steps.AddRange(slots
            .Where(slot => creator.Arguments.All(argument => argument.Member != slot.Member))
            .Select(slot => IfThen(IsTaken(slot), Reflect.Assign(created, slot.Member.Storage, slot.Value))));
        steps.AddRange(Initialization(created, nameof(System.ComponentModel.ISupportInitialize.EndInit)));
        return Block(
            [created, .. slots.Except(_slots).SelectMany(slot => (ParameterExpression[])[slot.Value, slot.Found])], [.. steps, created]);
    }

    // Models written for the driver use this to upgrade old documents.
    private static IEnumerable<Expression> Initialization(Expression created, string method) =>
        created.Type.IsAssignableTo(typeof(System.ComponentModel.ISupportInitialize))
            ? [Call(created, typeof(System.ComponentModel.ISupportInitialize).GetMethod(method)!)]
            : [];

    private static ConditionalExpression? WhenMissing(Slot slot) => slot.Member.DriverMap switch
    {
        { IsRequired: true } => IfThen(Not(slot.Found), Throw(New(
            typeof(ValueException).GetConstructors()[0],
            Constant($"the element '{slot.Member.ElementName}' is missing, and {slot.Member.Name} is marked as required"),
            Default(typeof(Exception))))),
        { IsDefaultValueSpecified: true } map => IfThen(Not(slot.Found), Block(
            Assign(slot.Value, Convert(Call(typeof(ReaderCompiler), nameof(DefaultOf), null, Constant(map)), slot.Value.Type)),
            Assign(slot.Found, Constant(true)))),
        _ => null,
    };

    public static object? DefaultOf(MongoDB.Bson.Serialization.BsonMemberMap map) =>
        map.DefaultValue is { } value && Numbers.IsNumeric(value.GetType())
            && (Nullable.GetUnderlyingType(map.MemberType) ?? map.MemberType) is var type
        && Numbers.IsNumeric(type)
            ? System.Convert.ChangeType(value, type, System.Globalization.CultureInfo.InvariantCulture)
            : map.DefaultValue;

    private sealed record Slot(MemberModel Member, ParameterExpression Value, ParameterExpression Found);

    /// <summary>Where the value under a former name is, and its type, which is none until the element has been seen.</summary>
    private sealed record FormerElement(Slot Slot, string Name)
    {
        public ParameterExpression Place { get; } = Variable(typeof(BsonInput));

        public ParameterExpression Type { get; } = Variable(typeof(BsonType));
    }
}
