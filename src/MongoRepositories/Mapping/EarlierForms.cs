using System.Reflection;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>Words the warning for a value that was loaded in its <see cref="Codec.EarlierForm"/>.</summary>
internal static class EarlierForms
{
    public static Warning Seen(Type type, string form) => new(
        WarningKind.UnmatchedForm,
        $"A {type.Display()} is stored as {form}. It loads and conditions match it, but sorts, unique indexes and aggregations "
        + "treat it as another value. Rewrite the collection with NormalizeAsync.",
        type.GetCustomAttributes());
}
