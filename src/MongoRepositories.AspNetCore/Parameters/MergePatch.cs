using System.Linq.Expressions;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc.ModelBinding.Validation;
using MongoRepositories.AspNetCore;

namespace MongoRepositories;

/// <summary>
/// A handler parameter with the request's JSON Merge Patch, as far as the allow-list lets it, and its <c>If-Match</c>. Pass it to
/// <c>Patch</c>.
/// </summary>
/// <typeparam name="T">The entity.</typeparam>
[BoundBy(typeof(PatchBinder<>)), ValidateNever]
public sealed class MergePatch<T> : MergePatch, IBindableFromHttpContext<MergePatch<T>>
    where T : class
{
    private readonly JsonElement _json;
    private readonly JsonSerializerOptions _options;
    private readonly List<object?>? _versions;

    /// <summary>Creates one without a request or an allow-list, for calling a handler in a test.</summary>
    public MergePatch(JsonElement json, JsonSerializerOptions? options = null)
        : this(json, options ?? JsonSerializerOptions.Web, versions: null)
    {
    }

    internal MergePatch(JsonElement json, JsonSerializerOptions options, List<object?>? versions)
        : base(json, options, versions)
    {
        options.MakeReadOnly(populateMissingResolver: true);
        (_json, _options, _versions) = (json, options, versions);
    }

    /// <summary>Whether the patch changes a property, and to what. A property that it removes has the default of its type.</summary>
    /// <exception cref="InvalidPatchException">The value is not of the property's type. Uncaught, that is a 400.</exception>
    public bool TryGetValue<TValue>(Expression<Func<T, TValue>> property, out TValue? value)
    {
        var path = JsonProperties.Of(property, _options);
        var json = _json;
        value = default;
        foreach (var step in path.Steps)
        {
            if (json.ValueKind != JsonValueKind.Object)
            {
                return json.ValueKind == JsonValueKind.Null;
            }

            json = json.EnumerateObject().Where(entry => path.IsNamed(step, entry.Name)).Select(entry => entry.Value).FirstOrDefault();
        }

        if (json.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null))
        {
            value = path.Read<TValue>(json);
        }

        return json.ValueKind != JsonValueKind.Undefined;
    }

    /// <summary>The same patch with your value for a property, which need not be in the allow-list.</summary>
    public MergePatch<T> With<TValue>(Expression<Func<T, TValue>> property, TValue value)
    {
        var path = JsonProperties.Of(property, _options);
        var root = JsonObject.Create(_json)!;
        var owner = root;
        foreach (var step in path.Steps.SkipLast(1))
        {
            var name = path.KeyIn(owner, step);
            if (owner.TryGetPropertyValue(name, out var part) && part is not JsonObject)
            {
                // The patch removes the whole object, or is wrong. Merging instead would keep what the client wants gone.
                return this;
            }

            owner = (JsonObject)(part ?? (owner[name] = new JsonObject()));
        }

        owner[path.KeyIn(owner, path.Steps[^1])] = path.Write(value);
        return new(JsonSerializer.SerializeToElement(root, _options), _options, _versions);
    }

    static ValueTask<MergePatch<T>?> IBindableFromHttpContext<MergePatch<T>>.BindAsync(HttpContext context, ParameterInfo parameter) =>
        Binders.BindAsync<MergePatch<T>>(context, parameter);
}
