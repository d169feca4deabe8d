using System.Linq.Expressions;
using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

internal sealed class FilterBinder<T> : ParameterBinder
    where T : class
{
    // Escaped, such text still fits in a pattern of the server's.
    private const int MaxValueLength = 1000;

    private readonly List<(string Name, FilterRule<T> Rule)> _rules;
    private readonly int _maxValues;

    public FilterBinder(BinderSetup setup)
    {
        _rules = [.. setup.Rules<T>().Filters.Values.Select(rule => (setup.Prefixed(rule.Name), rule))];
        _maxValues = setup.Options.MaxFilterValues;
        if (setup.Rules<T>().Declared is { Filters: [], Conditions: [] })
        {
            throw Mistakes.Of(
                $"No filter is allowed for {typeof(T).Name}. Add one with Allow<{typeof(T).Name}>(list => list.Filter(...)).");
        }
    }

    public override IEnumerable<RequestParameter> Reads => _rules.Select(one =>
        new RequestParameter(one.Name, one.Rule.Parser.Type, Describe(one.Rule)) { MaxValues = one.Rule.TakesSeveral ? _maxValues : null });

    public override ValueTask<object> BindAsync(HttpContext context)
    {
        var entity = Expression.Parameter(typeof(T), "entity");
        Expression? all = null;
        foreach (var (name, rule) in _rules)
        {
            var texts = rule.TakesSeveral ? context.Request.Values(name) : context.Request.Value(name) is { } only ? [only] : [];
            if (texts.Count > _maxValues)
            {
                throw new RequestException(name, $"takes at most {_maxValues} values");
            }

            if (texts.Count > 0)
            {
                var condition = rule.Condition(entity, texts.ConvertAll(text => Parse(name, rule.Parser, text)));
                all = all is null ? condition : Expression.AndAlso(all, condition);
            }
        }

        return new(new FilterQuery<T>(Expression.Lambda<Func<T, bool>>(all ?? Expression.Constant(true), entity)));
    }

    private static object Parse(string name, ValueParser parser, string text) => text.Length > MaxValueLength
        ? throw new RequestException(name, $"takes at most {MaxValueLength} characters in a value")
        : parser.Parse(text) ?? throw new RequestException(name, $"must be {parser.Expected}");

    private static string Describe(FilterRule<T> rule)
    {
        var comparison = rule.Match switch
        {
            FilterMatch.Equal => "Equal to this.",
            FilterMatch.EqualIgnoreCase => "Equal to this text, in any letter case.",
            FilterMatch.StartsWith => "Starts with this text.",
            FilterMatch.StartsWithIgnoreCase => "Starts with this text, in any letter case.",
            FilterMatch.Contains => "Contains this text.",
            FilterMatch.ContainsIgnoreCase => "Contains this text, in any letter case.",
            FilterMatch.GreaterThan => "Above this.",
            FilterMatch.GreaterThanOrEqual => "This or above.",
            FilterMatch.LessThan => "Below this.",
            FilterMatch.LessThanOrEqual => "This or below.",
            _ => "A filter.",
        };
        return rule.TakesSeveral ? $"{comparison} Repeat it to match any of several values." : comparison;
    }
}
