using System.Collections;
using MongoDB.Bson;
using MongoRepositories.Domain;
using MongoRepositories.Execution;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>One keyword on one stored field.</summary>
internal sealed class KeywordCondition : Condition
{
    private readonly Criterion _criterion;
    private readonly MethodSignature _method;
    private readonly FieldPath _path;
    private readonly string _field;
    private readonly Codec _element;
    private readonly string? _array;

    public KeywordCondition(Criterion criterion, DocumentModel document, MethodSignature method)
    {
        (_criterion, _method, _path) = (criterion, method, FieldPath.Of(document, criterion.Path));
        var values = _path.Pointer;
        _field = values.Stored;
        _element = values.Codec.Kind == ValueKind.Collection ? values.Codec.Item! : values.Codec;
        var lastArray = criterion.Path.ToList().FindLastIndex(step => step.Value.Kind == ValueKind.Collection);
        _array = lastArray < 0 ? null : FieldPath.Of(document, criterion.Path.Take(lastArray + 1)).Stored;
    }

    private string Parameter => _method.NameOf(_criterion.Parameters[0]);

    private bool IsCollection => _path.Codec.Kind == ValueKind.Collection;

    public override ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments, Call call)
    {
        var argument = _criterion.Parameters.Count > 0 ? arguments[_criterion.Parameters[0]] : null;
        return new(_criterion.Keyword switch
        {
            Keyword.Equal => Equality(argument, negated: false),
            Keyword.NotEqual => Equality(argument, negated: true),
            Keyword.GreaterThan => Conditions.Test(_field, "$gt", Stored(argument)),
            Keyword.GreaterThanEqual => Conditions.Test(_field, "$gte", Stored(argument)),
            Keyword.LessThan => Conditions.Test(_field, "$lt", Stored(argument)),
            Keyword.LessThanEqual => Conditions.Test(_field, "$lte", Stored(argument)),
            Keyword.Between => Between(argument as IInterval ?? Interval.Open(argument, arguments[_criterion.Parameters[1]])),
            Keyword.Null => new(_path.Stored, BsonNull.Value),
            Keyword.NotNull => Conditions.Test(_path.Stored, "$ne", BsonNull.Value),
            Keyword.True or Keyword.False => new(_field, Stored(_criterion.Keyword == Keyword.True)),
            Keyword.Exists => Conditions.Test(_path.Stored, "$exists", argument is not false),
            Keyword.Empty or Keyword.NotEmpty => Emptiness(_criterion.Keyword == Keyword.NotEmpty),
            Keyword.In or Keyword.NotIn => AnyOf(argument, _criterion.Keyword == Keyword.NotIn),
            Keyword.Containing or Keyword.NotContaining when _criterion.Form is not (ArgumentForm.Text or ArgumentForm.Pattern) =>
                _criterion.Keyword == Keyword.Containing ? AnyOf(argument, negated: false) : Negate(AnyOf(argument, negated: false)),
            Keyword.NotContaining or Keyword.NotLike => Conditions.Test(_field, "$not", Pattern(argument)),
            _ => new(_field, Pattern(argument)),
        });
    }

    private BsonValue Stored(object? argument) => _path.Codec.Leaf is IReferenceCodec reference && argument is not null
        ? Arguments.ToBson(_element, reference.IdOf(argument) ?? throw new ArgumentException(
            $"{_method}: this entity has no id, so nothing can refer to it. Save it first.", Parameter))
        : Arguments.ToBson(_element, argument);

    private BsonDocument Equality(object? argument, bool negated)
    {
        if (argument is null || (IsCollection && _criterion.Form == ArgumentForm.Value))
        {
            var whole = Arguments.ToBson(_path.Codec, argument);
            return negated ? Conditions.Test(_path.Stored, "$ne", whole) : new(_path.Stored, Filters.EqualTo(whole));
        }

        var value = Stored(argument);
        if (_element.IsTextOrObjectId && Forms(value) is { Length: > 1 } forms)
        {
            return Conditions.Test(_field, negated ? "$nin" : "$in", new BsonArray(forms));
        }

        return _criterion.IgnoreCase && value.IsString
            ? negated ? Conditions.Test(_field, "$not", Forms(value)[0]) : new(_field, Forms(value)[0])
            : negated ? value.IsBsonRegularExpression ? Negate(Conditions.Test(_field, "$eq", value)) : Conditions.Test(_field, "$ne", value)
            : new(_field, Filters.EqualTo(value));
    }

    /// <summary>What an <c>$in</c> must hold to match a value.</summary>
    private BsonValue[] Forms(BsonValue value)
    {
        if (!_criterion.IgnoreCase || !(value.IsString || IdFilters.Twin(value, _element) is not null))
        {
            return IdFilters.Forms(value, _element);
        }

        var text = value.ToString()!;
        var pattern = Patterns.For(text, StringMatch.Exact, ignoreCase: true, Parameter);
        return IdFilters.Twin(text.ToLowerInvariant(), _element) is { } objectId ? [objectId, pattern] : [pattern];
    }

    private BsonDocument AnyOf(object? argument, bool negated)
    {
        var items = _criterion.Form == ArgumentForm.List ? ((IEnumerable)_method.Required(argument, _criterion.Parameters[0])).Cast<object?>() : [argument];
        var values = new BsonArray(items.Select(Stored).SelectMany(Forms));
        return _criterion.IgnoreCase ? Conditions.Test(_field, negated ? "$nin" : "$in", values) : Conditions.In(_field, values, negated);
    }

    private BsonDocument Negate(BsonDocument condition) =>
        condition.GetValue(_field, null) is { } test ? Conditions.Test(_field, "$not", test) : Filters.Not(condition);

    private BsonDocument Between(IInterval interval)
    {
        var ends = new BsonDocument
        {
            { interval.FromEnd == IntervalEnd.Included ? "$gte" : "$gt", () => Stored(interval.From), interval.FromEnd != IntervalEnd.Unbounded },
            { interval.ToEnd == IntervalEnd.Included ? "$lte" : "$lt", () => Stored(interval.To), interval.ToEnd != IntervalEnd.Unbounded },
        };

        // In an array, one item must meet both ends.
        return ends.ElementCount == 0 ? []
            : _array is null || ends.ElementCount == 1 ? new(_field, ends)
            : Conditions.Test(_array, "$elemMatch", _array == _field ? ends : new BsonDocument(_field[(_array.Length + 1)..], ends));
    }

    private BsonDocument Emptiness(bool negated) => _path.Codec.Kind switch
    {
        ValueKind.Collection when negated && !_path.CrossesArray => Conditions.Test(_path.Join("0"), "$exists", true),
        ValueKind.Collection when negated => Filters.Not(Emptiness(negated: false)),
        ValueKind.Collection => Filters.Or([new(_path.Stored, BsonNull.Value), Conditions.Test(_path.Stored, "$size", 0)]),
        var kind => Conditions.Test(_path.Stored, negated ? "$nin" : "$in", kind switch
        {
            ValueKind.Text => new BsonArray { BsonNull.Value, "" },
            ValueKind.Any => new BsonArray { BsonNull.Value, "", new BsonArray(), new BsonDocument() },
            _ => new BsonArray { BsonNull.Value, new BsonDocument() },
        }),
    };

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
