using System.ComponentModel;
using System.Globalization;
using System.Linq.Expressions;
using System.Reflection;
using System.Reflection.Emit;
using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>What a member holds when its element is missing. Two objects are created, to see whether it is always the same.</summary>
/// <param name="First">The value in one object.</param>
/// <param name="Second">The value in another, whose other constructor arguments differ.</param>
/// <param name="IsUnknown">Whether it may be another value even if those two are equal.</param>
internal sealed record MemberDefault(object? First, object? Second, bool IsUnknown)
{
    public static MemberDefault Of(DocumentModel owner, MemberModel member)
    {
        if (member.DriverMap is { IsDefaultValueSpecified: true } map)
        {
            return new(ReaderCompiler.DefaultOf(map), ReaderCompiler.DefaultOf(map), IsUnknown: false);
        }

        if ((Observe(owner, member, 1, 2) ?? Observe(owner, member, 0, 0)) is { } observed)
        {
            return observed;
        }

        // The constructor refuses every made-up argument, so only the declaration is left to go by.
        var fed = owner.Creator?.Arguments.FirstOrDefault(argument => argument.Member == member);
        var declared = Evaluate(fed?.Type == member.Type ? fed.Default : Expression.Default(member.Type));
        return new(declared, declared, IsUnknown: fed is null && owner.InitialValues.HasValue(member));
    }

    /// <summary>Whether a stored null is as good as no element. A value type cannot load from null at all.</summary>
    public static bool StandsForNull(DocumentModel owner, MemberModel member) =>
        (member.Type.IsValueType && Nullable.GetUnderlyingType(member.Type) is null)
        || (member.DriverMap is not { IsDefaultValueSpecified: true } && owner.InitialValues.OutlastsNull(member));

    /// <summary>Whether a constructor sets the member from the clock or from chance, where two values in a row may well be equal.</summary>
    public static bool IsSetAnew(DocumentModel owner, MemberModel member)
    {
        var isFresh = false;
        var constructors = Reflect.Lineage(owner.Type).SelectMany(type => type.GetConstructors(Reflect.Declared));
        foreach (var step in constructors.SelectMany(Instructions.Of))
        {
            var isAssignment = step.Code == OpCodes.Stfld || step.Member?.Name.StartsWith("set_", StringComparison.Ordinal) == true;
            if (isAssignment && isFresh && Stores(step.Member, member))
            {
                return true;
            }

            isFresh = !isAssignment && (isFresh || GivesFreshValue(step.Member));
        }

        return false;
    }

    private static bool Stores(MemberInfo? target, MemberModel member) => target?.Name is { } name
        && (name == member.Storage.Name || name == $"<{member.Name}>k__BackingField" || name == $"set_{member.Name}");

    private static bool GivesFreshValue(MemberInfo? called) =>
        called?.Name is "get_Now" or "get_UtcNow" or "get_Today" or "GetUtcNow" or "GetLocalNow" || called?.DeclaringType == typeof(Random);

    private static MemberDefault? Observe(DocumentModel owner, MemberModel member, int firstSample, int secondSample)
    {
        try
        {
            return new(ValueIn(owner, member, firstSample), ValueIn(owner, member, secondSample), IsUnknown: false);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The constructor is the application's, and may throw anything.
            return null;
        }
    }

    private static object? ValueIn(DocumentModel owner, MemberModel member, int sample)
    {
        var arguments = owner.Creator!.Arguments.Select(argument =>
            sample == 0 || argument.Member is null || argument.Member == member ? argument.Default : Sample(argument, sample));
        var created = Evaluate(owner.Creator.Call(arguments))!;
        if (created is ISupportInitialize initialized)
        {
            initialized.BeginInit();
            initialized.EndInit();
        }

        return member.Get(created);
    }

    private static Expression Sample(CreatorArgument argument, int sample)
    {
        var (type, codec) = (argument.Type, argument.Member!.Codec);
        return type == typeof(string) || Numbers.IsNumeric(type)
            ? Expression.Constant(Convert.ChangeType(sample, type, CultureInfo.InvariantCulture))
            : type == typeof(Guid) ? Expression.Constant(Guid.NewGuid())
            : type == typeof(bool) ? Expression.Constant(sample == 1)
            : type == typeof(DateTime) ? Expression.Constant(DateTime.UnixEpoch.AddDays(sample))
            : codec.Kind == ValueKind.Collection
                ? Creator.Pass(Expression.Constant(codec.FromBsonValue(new BsonArray()), codec.Type), type)!
            : argument.Default;
    }

    private static object? Evaluate(Expression value) =>
        Expression.Lambda<Func<object?>>(Expression.Convert(value, typeof(object))).Compile(preferInterpretation: true)();
}
