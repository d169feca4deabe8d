using System.Collections;
using System.Text.RegularExpressions;

namespace MongoRepositories.IntegrationTests.Derived.Generated;

/// <summary>Arguments for a condition, and what it then means in C#.</summary>
public sealed record Meaning(object[] Arguments, Func<Parcel, bool> Holds);

/// <summary>A keyword on a member.</summary>
/// <param name="Words">The keyword's spellings.</param>
/// <param name="Parameters">The types of its parameters.</param>
/// <param name="Draw">Draws arguments; the second parameter says whether case is ignored.</param>
/// <param name="CanIgnoreCase">Whether IgnoreCase applies.</param>
public sealed record Condition(string[] Words, Type[] Parameters, Func<Samples, bool, Meaning> Draw, bool CanIgnoreCase = false)
{
    private static readonly string[] Patterns = ["^a", "b$", "^[ab]+$", "a|\\.", "\\\\", "^$", "é", "\\n."];

    /// <summary>Every keyword that suits the member.</summary>
    public static IEnumerable<Condition> For(Member member) =>
    [
        .. Equality(member),
        .. member.Type == typeof(bool) || member.Type.IsEnum ? [] : Ordering(member),
        .. member.IsText ? Text(member) : [],
        .. member.IsText || member.IsList ? Both(Empty(member), "NotEmpty") : [],
        .. Both(new(Is("Null"), [], (_, _) => new([], parcel => member.Read(parcel).Contains(null))), "NotNull"),
        .. member.Type == typeof(bool) ? [Truth(member, true), Truth(member, false)] : Array.Empty<Condition>(),
    ];

    private static Condition[] Equality(Member member)
    {
        // What null means among the items of a list has a test of its own.
        object Value(Samples samples) => !member.IsList && samples.OneIn(6) ? null : samples.Value(member.Type);
        Func<Parcel, bool> AnyOf(IEnumerable<object> wanted, bool ignoreCase) => parcel => member.Values(parcel).Any(value =>
            wanted.Any(one => value is string text ? text.Equals(one as string, Comparison(ignoreCase)) : Equals(value, one)));
        Meaning One(Samples samples, bool ignoreCase)
        {
            var value = Value(samples);
            return new([value], AnyOf([value], ignoreCase));
        }

        Meaning Many(Samples samples, bool ignoreCase)
        {
            var values = samples.Several(() => Value(samples));
            var array = Array.CreateInstance(member.NullableType, values.Count);
            values.ToArray().CopyTo(array, 0);
            return new([array], AnyOf(values, ignoreCase));
        }

        var equal = new Condition(["", "Is", "Equals"], [member.NullableType], One, member.IsText);
        var within = new Condition(Is("In"), [member.NullableType.MakeArrayType()], Many, member.IsText);
        Condition[] containing = member.IsList ? [equal with { Words = Containing }, within with { Words = Containing }] : [];
        return [.. Both(equal, "Not"), .. Both(within, "NotIn"), .. containing.SelectMany(one => Both(one, "NotContaining"))];
    }

    private static Condition[] Ordering(Member member)
    {
        Func<Parcel, bool> Any(Func<object, bool> test) => parcel => member.Values(parcel).Any(value => value is not null && test(value));
        Condition Compare(Func<int, bool> holds, params string[] words) => new([.. words.SelectMany(Is)], [member.Type], (samples, _) =>
        {
            var bound = samples.Value(member.Type);
            return new([bound], Any(value => holds(Member.Order.Compare(value, bound))));
        });
        Meaning Between(Samples samples, IntervalEnd fromEnd, IntervalEnd toEnd, Func<object, object, object[]> arguments)
        {
            var (from, to) = (samples.Value(member.Type), samples.Value(member.Type));
            return new(arguments(from, to), Any(value => Precedes(from, value, fromEnd) && Precedes(value, to, toEnd)));
        }

        var interval = typeof(Interval<>).MakeGenericType(member.Type);
        return
        [
            Compare(sign => sign > 0, "GreaterThan", "After"),
            Compare(sign => sign >= 0, "GreaterThanEqual"),
            Compare(sign => sign < 0, "LessThan", "Before"),
            Compare(sign => sign <= 0, "LessThanEqual"),
            new(Is("Between"), [member.Type, member.Type], (samples, _) =>
                Between(samples, IntervalEnd.Excluded, IntervalEnd.Excluded, (from, to) => [from, to])),
            new(Is("Between"), [interval], (samples, _) =>
            {
                var (lower, upper) = (samples.Pick(Enum.GetValues<IntervalEnd>()), samples.Pick(Enum.GetValues<IntervalEnd>()));
                return Between(samples, lower, upper, (from, to) => [Activator.CreateInstance(interval, from, lower, to, upper)]);
            }),
        ];
    }

    private static Condition[] Text(Member member)
    {
        Condition Match(string[] words, Func<Samples, string> draw, Func<string, string, StringComparison, bool> test) =>
            new(words, [typeof(string)], CanIgnoreCase: true, Draw: (samples, ignoreCase) =>
            {
                var argument = draw(samples);
                return new([argument], p => member.Values(p).OfType<string>().Any(text => test(text, argument, Comparison(ignoreCase))));
            });

        var contains = Match(Containing, samples => samples.Part(), (text, part, comparison) => text.Contains(part, comparison));
        var like = Match(
            Is("Like"),
            samples => samples.Pick(["", "*"]) + samples.Part() + samples.Pick(["", "*"]),
            (text, pattern, comparison) => text.Contains(Regex.Replace(pattern, @"^\*|\*\z", ""), comparison));
        return
        [
            Match([.. Is("StartingWith"), "StartsWith"], samples => samples.Part(), (text, part, how) => text.StartsWith(part, how)),
            Match([.. Is("EndingWith"), "EndsWith"], samples => samples.Part(), (text, part, how) => text.EndsWith(part, how)),
            Match(["Regex", "Matches", "MatchesRegex"], samples => samples.Pick(Patterns), (text, pattern, how) => Regex.IsMatch(
                text, pattern, RegexOptions.CultureInvariant | (how == StringComparison.Ordinal ? default : RegexOptions.IgnoreCase))),
            .. Both(like, "NotLike"),
            .. member.IsList ? [] : Both(contains, "NotContaining"),
        ];
    }

    private static string[] Containing => [.. Is("Containing"), "Contains"];

    private static Condition Empty(Member member) =>
        new(Is("Empty"), [], (_, _) => new([], parcel => member.Read(parcel).Any(value => value is null or "" or IList { Count: 0 })));

    private static Condition Truth(Member member, bool wanted) =>
        new(Is(wanted ? "True" : "False"), [], (_, _) => new([], parcel => member.Values(parcel).Contains(wanted)));

    /// <summary>The condition, and the keyword that is its exact complement.</summary>
    private static Condition[] Both(Condition condition, string negation) =>
    [
        condition,
        condition with
        {
            Words = Is(negation),
            Draw = (samples, ignoreCase) =>
            {
                var meaning = condition.Draw(samples, ignoreCase);
                return meaning with { Holds = parcel => !meaning.Holds(parcel) };
            },
        },
    ];

    private static bool Precedes(object left, object right, IntervalEnd end) =>
        end == IntervalEnd.Unbounded || Member.Order.Compare(left, right) < (end == IntervalEnd.Included ? 1 : 0);

    private static string[] Is(string word) => [word, "Is" + word];

    private static StringComparison Comparison(bool ignoreCase) =>
        ignoreCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
}
