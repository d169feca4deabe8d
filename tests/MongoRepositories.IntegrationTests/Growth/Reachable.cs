using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Reflection;
using MongoDB.Bson.Serialization;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Growth;

/// <summary>Finds what the library keeps alive, so that a test needs no list of its caches.</summary>
internal static class Reachable
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static IEnumerable<object> StaticFields() => typeof(Sort).Assembly.GetTypes().Where(type => !type.ContainsGenericParameters)
        .SelectMany(type => type.GetFields(Declared | BindingFlags.Static)).Select(field => field.GetValue(null));

    public static HashSet<object> From(params IEnumerable<object> roots)
    {
        HashSet<object> found = new(ReferenceEqualityComparer.Instance);
        Stack<object> pending = new(roots);
        while (pending.TryPop(out var next))
        {
            if (next is not (null or Pointer) && !next.GetType().IsPrimitive && !IsOthers(next) && found.Add(next))
            {
                var values = next is Array items ? items.Cast<object>() : FieldsOf(next.GetType()).Select(one => one.GetValue(next));
                foreach (var held in values)
                {
                    pending.Push(held);
                }
            }
        }

        return found;
    }

    // These lead to the driver's connections and the runtime's own tables, which change by themselves.
    private static bool IsOthers(object value) => value
        is IMongoClient or IMongoDatabase or IBsonSerializerRegistry or MemberInfo or ParameterInfo or Module or Assembly
        or Meter or Instrument or ActivitySource or ThreadLocal<bool>
        || (value.GetType().Assembly == typeof(IMongoClient).Assembly
            && value.GetType().Name.StartsWith("MongoCollection", StringComparison.Ordinal));

    private static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null ? [] : type.GetFields(Declared | BindingFlags.Instance).Concat(FieldsOf(type.BaseType));
}
