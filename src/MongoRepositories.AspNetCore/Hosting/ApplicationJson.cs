using System.Text.Json;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using MinimalJson = Microsoft.AspNetCore.Http.Json.JsonOptions;
using MvcJson = Microsoft.AspNetCore.Mvc.JsonOptions;

namespace MongoRepositories.AspNetCore;

/// <summary>Controllers and minimal APIs each have JSON options of their own.</summary>
internal static class ApplicationJson
{
    public static JsonSerializerOptions OptionsFor(IEnumerable<object> metadata, IServiceProvider services) =>
        metadata.OfType<ControllerActionDescriptor>().Any()
            ? services.GetRequiredService<IOptions<MvcJson>>().Value.JsonSerializerOptions
            : services.GetRequiredService<IOptions<MinimalJson>>().Value.SerializerOptions;
}
