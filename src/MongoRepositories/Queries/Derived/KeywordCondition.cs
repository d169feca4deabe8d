using System.Collections;
using MongoDB.Bson;
using MongoRepositories.Domain;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>One keyword on one stored field.</summary>
internal sealed class KeywordCondition : Condition
{
    private readonly Criterion _criterion;
    private readonly MethodSignature _method;
    private readonly FieldPath _path;
    private readonly FieldPath _values;
    private readonly string? _array;

    public KeywordCondition(Criterion criterion, DocumentModel document, MethodSignature method)
    {
        (_criterion, _method, _path) = (criterion, method, FieldPath.Of(document, criterion.Path));
        var pointer = _path.Pointer;
        _values = pointer.Codec.Kind == ValueKind.Collection ? pointer with { Codec = pointer.Codec.Item!, CrossesArray = true } : pointer;
        var lastArray = criterion.Path.ToList().FindLastIndex(step => step.Value.Kind == ValueKind.Collection);
        _array = lastArray < 0 ? null : FieldPath.Of(document, criterion.Path.Take(lastArray + 1)).Stored;
    }

    private string Parameter => _method.NameOf(_criterion.Parameters[0]);

    private string Field => _values.Stored;

    private Codec Element => _values.Codec;

    private bool IsCollection => _path.Codec.Kind == ValueKind.Collection;

    public override ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments)
    {
        var argument = _criterion.Parameters.Count > 0 ? arguments[_criterion.Parameters[0]] : null;
        return new(_criterion.Keyword switch
        {
            Keyword.Equal => Equality(argument, negated: false),
            Keyword.NotEqual => Equality(argument, negated: true),
            Keyword.GreaterThan => Range(new("$gt", Stored(argument))),
            Keyword.GreaterThanEqual => Range(new("$gte", Stored(argument))),
            Keyword.LessThan => Range(new("$lt", Stored(argument))),
            Keyword.LessThanEqual => Range(new("$lte", Stored(argument))),
            Keyword.Between => Between(argument, arguments),
            Keyword.Null or Keyword.NotNull => Absence.Null(_path, _criterion.Keyword == Keyword.NotNull),
            Keyword.True or Keyword.False => new(Field, Stored(_criterion.Keyword == Keyword.True)),
            Keyword.Exists => Conditions.Test(_path.Stored, "$exists", argument is not false),
            Keyword.Empty or Keyword.NotEmpty => Absence.Empty(_path, _criterion.Keyword == Keyword.NotEmpty),
            Keyword.In or Keyword.NotIn => AnyOf(argument, _criterion.Keyword == Keyword.NotIn),
            Keyword.Containing or Keyword.NotContaining when _criterion.Form is not (ArgumentForm.Text or ArgumentForm.Pattern) =>
                _criterion.Keyword == Keyword.Containing ? AnyOf(argument, negated: false) : Negate(AnyOf(argument, negated: false)),
            Keyword.NotContaining or Keyword.NotLike => Negate(new(Field, Pattern(argument))),
            _ => new(Field, Pattern(argument)),
        });
    }

    private BsonValue Stored(object? argument) => _path.Codec.Leaf is IReferenceCodec reference && argument is not null
        ? Arguments.ToBson(Element, reference.IdOf(argument) ?? throw new ArgumentException(
            $"{_method}: this entity has no id, so nothing can refer to it. Save it first.", Parameter))
        : Arguments.ToBson(Element, argument);

    private BsonDocument Equality(object? argument, bool negated)
    {
        if (argument is null)
        {
            return Absence.Null(_path, negated);
        }

        if (IsCollection && _criterion.Form == ArgumentForm.Value)
        {
            var whole = Arguments.ToBson(_path.Codec, argument);
            return negated ? Conditions.Test(_path.Stored, "$ne", whole) : new(_path.Stored, BsonFilter.EqualTo(whole));
        }

        var value = Sought(argument);
        if (_criterion.IgnoreCase && value.IsBsonRegularExpression)
        {
            return negated ? Negate(new(Field, value)) : new(Field, value);
        }

        if (!negated)
        {
            return new(Field, BsonFilter.EqualTo(value));
        }

        // The server refuses a pattern after $ne.
        return value.IsBsonRegularExpression ? Negate(Conditions.Test(Field, "$eq", value)) : Conditions.Test(Field, "$ne", value);
    }

    /// <summary>The stored value or, where case is ignored, the pattern for its text.</summary>
    private BsonValue Sought(object? argument)
    {
        var value = Stored(argument);
        var isText = value.IsString || (value.IsObjectId && Element.Kind == ValueKind.Text);
        return _criterion.IgnoreCase && isText ? Patterns.For(value.ToString()!, StringMatch.Exact, ignoreCase: true, Parameter) : value;
    }

    private BsonDocument AnyOf(object? argument, bool negated)
    {
        var items = _criterion.Form == ArgumentForm.List
            ? ListLimit.ItemsOf((IEnumerable)_method.Required(argument, _criterion.Parameters[0]))
            : [argument];
        BsonArray values = [.. items.Select(Sought)];

        // When case is ignored, the patterns are this class's own, and are meant to be run.
        return _criterion.IgnoreCase ? Conditions.Test(Field, negated ? "$nin" : "$in", values) : Conditions.In(Field, values, negated);
    }

    private BsonDocument Negate(BsonDocument condition) => Conditions.Not(Field, condition);

    private BsonDocument Between(object? first, object?[] arguments) => _criterion.Parameters switch
    {
        [var only] => Between((IInterval)_method.Required(first, only)),
        [var from, var to] when _method.IsSkipped(arguments, from) => Range(new("$lt", Stored(arguments[to]))),
        [_, var to] when _method.IsSkipped(arguments, to) => Range(new("$gt", Stored(first))),
        var both => Between(Interval.Open(first, arguments[both[1]])),
    };

    private BsonDocument Between(IInterval interval)
    {
        BsonDocument ends = [];
        if (interval.FromEnd != IntervalEnd.Unbounded)
        {
            ends.Add(interval.FromEnd == IntervalEnd.Included ? "$gte" : "$gt", Stored(interval.From));
        }

        if (interval.ToEnd != IntervalEnd.Unbounded)
        {
            ends.Add(interval.ToEnd == IntervalEnd.Included ? "$lte" : "$lt", Stored(interval.To));
        }

        return ends.ElementCount == 0 ? OneValueMeets(new("$ne", BsonNull.Value)) : Range(ends);
    }

    // Nothing is above, below or level with null in C#, while the server's $gte and $lte would match every missing value.
    private BsonDocument Range(BsonDocument ends) => ends switch
    {
        _ when ends[0].IsBsonNull || ends[ends.ElementCount - 1].IsBsonNull => Conditions.In(Field, []),
        { ElementCount: 1 } => new(Field, ends),
        _ => OneValueMeets(ends),
    };

    private BsonDocument OneValueMeets(BsonDocument tests) => _array is null
        ? new(Field, tests)
        : Conditions.Test(_array, "$elemMatch", _array == Field ? tests : new BsonDocument(Field[(_array.Length + 1)..], tests));

    private BsonRegularExpression Pattern(object? argument)
    {
        if (_method.Required(argument, _criterion.Parameters[0]) is not string text)
        {
            return Patterns.Given(argument!, _criterion.IgnoreCase, Parameter);
        }

        // Like is unanchored, so a star at either end adds nothing.
        if (_criterion.Keyword is Keyword.Like or Keyword.NotLike)
        {
            text = text.StartsWith('*') ? text[1..] : text;
            text = text.EndsWith('*') ? text[..^1] : text;
        }

        var match = _criterion.Keyword switch
        {
            Keyword.StartingWith => StringMatch.Starting,
            Keyword.EndingWith => StringMatch.Ending,
            Keyword.Regex => StringMatch.Regex,
            _ => StringMatch.Containing,
        };
        return Patterns.For(text, match, _criterion.IgnoreCase, Parameter);
    }
}
