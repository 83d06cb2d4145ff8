using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;

namespace Wavegraph.Runtime.Execution;

/// <summary>
/// Methods that ask for aggressive optimisation are never precompiled. A live run compiles them while it waits for its first
/// messages, so that its first results are not late.
/// </summary>
internal static class HotMethods
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Compiles those of these nodes, and of the types of their own plugins that they hold. Generic ones must wait for their call.</summary>
    public static void Compile(IEnumerable<Type> nodes, CancellationToken stop)
    {
        var seen = new HashSet<Type>();
        void Visit(Type type, AssemblyLoadContext? plugin)
        {
            while (type.HasElementType)
                type = type.GetElementType()!;
            if (
                stop.IsCancellationRequested
                || type.IsGenericType
                || AssemblyLoadContext.GetLoadContext(type.Assembly) != plugin
                || !seen.Add(type)
            )
                return;
            foreach (var method in type.GetMethods(Own))
            {
                if (
                    method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization)
                    && !method.IsGenericMethod
                    && !method.IsAbstract
                )
                    RuntimeHelpers.PrepareMethod(method.MethodHandle);
            }

            foreach (var field in type.GetFields(Own))
                Visit(field.FieldType, plugin);
        }

        foreach (var node in nodes)
            Visit(node, AssemblyLoadContext.GetLoadContext(node.Assembly));
    }
}
