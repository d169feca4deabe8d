using System.Reflection;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace MongoRepositories.AspNetCore;

/// <summary>Names the binder of a parameter type, and has controllers use it as minimal APIs do.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class BoundByAttribute(Type binder) : Attribute, IBinderTypeProviderMetadata
{
    /// <summary>An open generic <see cref="ParameterBinder"/>.</summary>
    public Type Binder { get; } = binder;

    Type IBinderTypeProviderMetadata.BinderType => typeof(ControllerBinder);

    // Special keeps MVC from taking the parameter for a body, or listing its properties in the OpenAPI document.
    BindingSource IBindingSourceMetadata.BindingSource => BindingSource.Special;

    public static BoundByAttribute? On(Type type) => type.GetCustomAttribute<BoundByAttribute>();

    private sealed class ControllerBinder : IModelBinder
    {
        public async Task BindModelAsync(ModelBindingContext bindingContext)
        {
            var name = bindingContext.ModelMetadata.ParameterName;
            var parameter = bindingContext.ActionContext.ActionDescriptor.Parameters.OfType<ControllerParameterDescriptor>()
                .FirstOrDefault(one => one.Name == name)?.ParameterInfo
                ?? throw new InvalidOperationException(
                    $"{bindingContext.ModelMetadata.Name} cannot be bound here. Make it a parameter of the controller's action.");
            bindingContext.Result = ModelBindingResult.Success(
                await Binders.BindAsync<object>(bindingContext.HttpContext, parameter).ConfigureAwait(false));
        }
    }
}
